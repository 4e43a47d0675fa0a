"""The bridge to machine code: the only package that imports numba or handles memory addresses.

numba compiles Python functions to machine code, which the inner loops of a search need for speed.
Such code checks no bounds and keeps no Python object alive. The rule here is therefore that
whatever holds an address also holds the object at that address.

To add a problem, read `kernel`. To write a compiled loop, read `compiler` and then `pointers`.

- `kernel`: how a problem gives the search its compiled cost function.
- `conversion`: turns a kernel's data into arrays of the exact types that compiled code reads.
- `callback`: a kernel that calls a user's Python function.
- `journal`: the record of that function's costs, which spares a replay from calling it again.
- `compiler`: the decorators that compile a function.
- `cache`: where machine code is kept on disk.
- `pointers`: pointers into arrays, for use inside compiled code.
- `random`: random numbers inside compiled code.
- `memory`: returns freed memory to the operating system.
- `output`: flushes what Python and C libraries have printed.
"""
