# Tests of the command line, the scripts and the installed package.
