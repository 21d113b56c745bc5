"""A reader for each syntax. Each makes one pass, without recursion, and fills a `Tracer`."""
