if(TARGET cogemu-window)
  target_compile_definitions(window.window PRIVATE HAS_WINDOW)
  target_compile_definitions(avr.window PRIVATE HAS_WINDOW)
endif()
