"""What a study is made of. Validation happens here, so the layers above can trust these types."""
