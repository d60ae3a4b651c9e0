"""The command line: a thin front end over `tasks`. Only this package prints."""
