"""`gecnn lsp`: a language server."""
