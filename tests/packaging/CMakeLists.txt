foreach(route installed packages sources)
  add_test(NAME packaging/${route}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/routes ${route} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(packaging/${route} PROPERTIES LABELS slow COST 90)
endforeach()
