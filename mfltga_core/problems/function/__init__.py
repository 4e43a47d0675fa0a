"""Lets a user solve their own problem by giving a Python function that scores a genome.

- `task`: `FunctionTask`, the public class that wraps the function. Start here.
- `fitness`: checks what the function returns, and can remember its values.
- `captured`: hashes the function's code and data, so that a change to them is noticed.
- `pickling`: pickles the function for a worker process.
- `shipping`: pickles the function for a machine that lacks the user's files.
- `user_code`: tells the user's modules from libraries.

`mfltga_core.native.callback` is how a compiled search calls the function.
"""
