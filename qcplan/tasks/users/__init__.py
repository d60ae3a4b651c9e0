"""Who may sign in to the web page, and their sessions."""
