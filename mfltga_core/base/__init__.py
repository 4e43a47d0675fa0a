"""Small definitions that every other package may import. This one imports none of them.

- `errors` has the exceptions. Start there.
- `limits` has the largest sizes that are accepted.
- `arrays` has the names of NumPy array types, and helps to keep arrays read-only.
- `reprs` words the short descriptions that objects show at the Python prompt.
- `locations` finds the app's files and the user's data folder.
- `platforms` says on which computers the app cannot be installed.
"""
