"""Revisions, their signatures, and their kept reports."""
