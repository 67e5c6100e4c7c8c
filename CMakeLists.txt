# For FetchContent and add_subdirectory: builds the library with cargo, and gives the same targets
# as the installed package. To install, use `make install`.
cmake_minimum_required(VERSION 3.18)
project(walkenum LANGUAGES NONE)

find_program(WALKENUM_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(WALKENUM_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/target" CACHE PATH "Where cargo builds walkenum")
set(walkenum_FORTRAN_SOURCE "${CMAKE_CURRENT_SOURCE_DIR}/include/walkenum.f90" CACHE INTERNAL "")

if(APPLE)
  set(shared libwalkenum.dylib)
  set(soname libwalkenum.0.dylib)
  set(soname_prefix "@rpath/")
  set(private_libs -liconv -lm)
else()
  set(shared libwalkenum.so)
  set(soname libwalkenum.so.0)
  set(soname_prefix "")
  set(private_libs -lutil -lrt -lpthread -lm -ldl)
endif()

set(out "${CMAKE_CURRENT_BINARY_DIR}")
add_custom_target(walkenum_build
  COMMAND "${CMAKE_COMMAND}" -E env "WALKENUM_SONAME=${soname}"
    "${WALKENUM_CARGO}" build --release --locked --lib --target-dir "${WALKENUM_TARGET_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${WALKENUM_TARGET_DIR}/release/${shared}" "${out}/${soname}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${WALKENUM_TARGET_DIR}/release/libwalkenum.a" "${out}"
  BYPRODUCTS "${out}/${soname}" "${out}/libwalkenum.a"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  VERBATIM)

add_library(walkenum::walkenum SHARED IMPORTED GLOBAL)
set_target_properties(walkenum::walkenum PROPERTIES
  IMPORTED_LOCATION "${out}/${soname}"
  IMPORTED_SONAME "${soname_prefix}${soname}")

add_library(walkenum::static STATIC IMPORTED GLOBAL)
set_target_properties(walkenum::static PROPERTIES
  IMPORTED_LOCATION "${out}/libwalkenum.a"
  INTERFACE_LINK_LIBRARIES "${private_libs}")

foreach(target walkenum::walkenum walkenum::static)
  target_include_directories(${target} INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
  add_dependencies(${target} walkenum_build)
endforeach()
