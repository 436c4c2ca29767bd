"""Reading and writing the files that bcap knows. docs/formats.md specifies them."""
