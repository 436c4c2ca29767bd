"""The checker's rules, one to a file. Like the checker, they use only the standard library."""
