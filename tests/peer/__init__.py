"""A terminal, a core and a capture of them, written from the specifications with none of vusim's code."""
