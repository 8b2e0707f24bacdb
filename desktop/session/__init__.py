"""The state of the work and the jobs that change it. The window and the command line both drive this."""
