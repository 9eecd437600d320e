cmake_minimum_required(VERSION 3.16)
project(lcd_checks NONE)
enable_testing()
find_package(cogemu REQUIRED)

set(TRACES ${CMAKE_CURRENT_SOURCE_DIR} CACHE PATH "The folder of traces and captures")
file(GLOB_RECURSE files CONFIGURE_DEPENDS ${TRACES}/*.trace ${TRACES}/*.vcd ${TRACES}/*.sr)
cogemu_add_checks(FILES ${files} OPTIONS --strict)
