"""What a person does with the lot log: store a product, and take a lot from receipt to closing.

Each slow step only reads the log, and gives a draft that a quick step then writes. The web page
runs the first in a worker process, and the second in its server.
"""
