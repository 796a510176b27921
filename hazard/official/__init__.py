"""Values from the ministry's service, and the user's store of them.

This is the only code that opens a connection, and it does so only when it is asked to.
"""
