"""`gecnn serve`: LanguageTool's API, a JSON API and a web page."""
