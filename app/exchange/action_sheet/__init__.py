"""The sheet on which owners answer their actions."""
