"""Spreadsheets in and out. `importing.plan_import` is the way in, and `workbook` holds the export."""
