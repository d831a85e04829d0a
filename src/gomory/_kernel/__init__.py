"""The compiled kernel: exact arithmetic, the tableau, and the searches built on them."""
