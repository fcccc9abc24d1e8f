"""`pycartoon --preview`: a local server, and its page for choosing a look by eye."""
