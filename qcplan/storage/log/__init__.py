"""The tables of the lot log. Every function here works inside a transaction that it is given."""
