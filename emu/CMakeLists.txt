pkg_check_modules(COGEMU_DEPENDENCIES REQUIRED IMPORTED_TARGET yaml-0.1 libzip zlib libdeflate libpng)
find_package(GIF 5 REQUIRED)
find_package(Threads REQUIRED)
set(dependencies PkgConfig::COGEMU_DEPENDENCIES GIF::GIF Threads::Threads m)

file(GLOB model_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/*.yaml)
add_custom_command(
  OUTPUT built_in_models.c
  COMMAND ${CMAKE_COMMAND} "-DFILES=${model_files}" -DOUTPUT=built_in_models.c
          -P ${CMAKE_CURRENT_SOURCE_DIR}/module/embed_models.cmake
  DEPENDS ${model_files} module/embed_models.cmake
  VERBATIM)

# The program and the tests link this, and see every header. Others get only the public interface.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(cogemu_static STATIC ${sources} built_in_models.c)
target_include_directories(cogemu_static PUBLIC . include)
target_link_libraries(cogemu_static PUBLIC ${dependencies})
target_compile_options(cogemu_static PRIVATE ${COGEMU_WARNINGS})
set_target_properties(cogemu_static PROPERTIES
  OUTPUT_NAME cogemu POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)

add_library(cogemu_shared SHARED api.c)
target_link_libraries(cogemu_shared PRIVATE cogemu_static)
set_target_properties(cogemu_shared PROPERTIES
  OUTPUT_NAME cogemu VERSION ${PROJECT_VERSION} SOVERSION 0 C_VISIBILITY_PRESET hidden)

# cogemu.pc finds the rest from where it lies, so that it holds under any prefix.
file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cogemu.pc.in cogemu.pc @ONLY)
install(TARGETS cogemu_shared)
install(DIRECTORY include/cogemu TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/cogemu.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
