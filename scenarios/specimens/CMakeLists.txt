# Deliberately flawed stores.
