"""The ``auricle`` command.

A verb's module imports its work inside ``command``, so that ``--help`` answers at once.
"""
