"""The questions that gather a request, in plain words, for the terminal and the web page."""
