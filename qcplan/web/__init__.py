"""The web page: a thin front end over `tasks`."""
