"""Version 2 of LanguageTool's HTTP API."""
