"""The only code that handles an address. Whatever holds one keeps its target alive."""
