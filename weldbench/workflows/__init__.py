"""The line of work of each command: read, claim the outputs, solve, write.

The Python calls and the command line both come here, with an `Options`. The outputs are claimed
before any solve, so that a bad path costs no time. A command imports only its own module.
"""
