# harness/plugin
