"""What a contract asks to be shown about a lot."""
