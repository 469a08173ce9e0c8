"""Laws with atoms: on a finite sample space, and on the integers."""
