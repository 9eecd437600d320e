pkg_check_modules(SDL2 REQUIRED IMPORTED_TARGET sdl2)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(cogemu ${sources})
target_include_directories(cogemu PRIVATE .)
target_compile_definitions(cogemu PRIVATE COGEMU_VERSION="${PROJECT_VERSION}")
target_compile_options(cogemu PRIVATE ${COGEMU_WARNINGS})
target_link_libraries(cogemu PRIVATE cogemu_static PkgConfig::SDL2)
install(TARGETS cogemu)
