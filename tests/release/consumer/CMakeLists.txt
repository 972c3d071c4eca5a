cmake_minimum_required(VERSION 3.13)
project(consumer C)

find_package(sipcheck 999 QUIET)
if(sipcheck_FOUND)
    message(FATAL_ERROR "An earlier release passed for a later one.")
endif()
find_package(sipcheck 0.1 REQUIRED)

add_executable(shared ${EXAMPLE})
target_link_libraries(shared sipcheck::sipcheck)
add_executable(static ${EXAMPLE})
target_link_libraries(static sipcheck::sipcheck_static)
