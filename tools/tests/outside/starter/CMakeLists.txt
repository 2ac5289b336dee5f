cmake_minimum_required(VERSION 3.16)
project(Storage C)
enable_testing()

find_package(Brownout 1.0 REQUIRED)
brownout_add_adapter(my_map map_adapter.c kv.c)
brownout_add_scenario(my_map.yaml ADAPTER my_map)
