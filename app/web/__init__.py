"""The web application. A route parses, calls one function and renders."""
