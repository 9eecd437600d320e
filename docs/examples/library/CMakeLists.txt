cmake_minimum_required(VERSION 3.16)
project(display_tests C)
enable_testing()
find_package(cogemu REQUIRED)

add_executable(test_display test_display.c display.c)
target_compile_definitions(test_display PRIVATE SCREENS="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_display PRIVATE cogemu::cogemu cmocka)
add_test(NAME display COMMAND test_display)
