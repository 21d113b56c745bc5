"""Reports for other programs and other people."""
