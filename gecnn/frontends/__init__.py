"""The command line, its reports, the server and the language server."""
