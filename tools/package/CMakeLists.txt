# The installed tree, which can be moved as a whole, and the Debian package of it.

include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/brownout")

install(TARGETS ${BROWNOUT_LIBRARIES} EXPORT brownout
        INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY ../../core/include/ ../../harness/include/ TYPE INCLUDE)

install(EXPORT brownout NAMESPACE Brownout:: FILE brownout-targets.cmake
        DESTINATION "${package_dir}")
write_basic_package_version_file(brownout-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES brownout-config.cmake brownout-functions.cmake
              "${CMAKE_CURRENT_BINARY_DIR}/brownout-config-version.cmake"
        DESTINATION "${package_dir}")

function(install_pkg_config pc_name pc_libs pc_description)
  file(RELATIVE_PATH include_from_pc "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig"
       "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  configure_file(library.pc.in ${pc_name}.pc @ONLY)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/${pc_name}.pc"
          DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()
install_pkg_config(brownout-core -lbrownout_core "Flash stores that survive a power cut")
if(TARGET brownout_file)
  install(DIRECTORY ../../core/posix/include/ TYPE INCLUDE)
  install_pkg_config(brownout-file "-lbrownout_file -lbrownout_core" "Brownout's stores on a file")
endif()

if(NOT BROWNOUT_HOST)
  return()
endif()

install_pkg_config(brownout-simflash "-lbrownout_simflash -lm" "A NOR flash chip that can lose power")
install_pkg_config(brownout "-lbrownout_simflash -lbrownout_file -lbrownout_core -lm"
                   "${PROJECT_DESCRIPTION}")

get_property(stores GLOBAL PROPERTY BROWNOUT_STORES)
install(TARGETS brownout EXPORT brownout)
install(TARGETS ${stores} DESTINATION "${BROWNOUT_STORES_DIR}")
install(PROGRAMS ../scripts/spread.sh TYPE BIN RENAME brownout-spread)
install(DIRECTORY ../../simflash/include/ TYPE INCLUDE)
install(DIRECTORY ../../scenarios/examples DESTINATION "${CMAKE_INSTALL_DATADIR}/brownout"
        PATTERN CMakeLists.txt EXCLUDE)
install(FILES ../scenario.schema.json DESTINATION "${CMAKE_INSTALL_DATADIR}/brownout")
install(FILES completion.bash DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions"
        RENAME brownout)
set(CMAKE_INSTALL_DOCDIR "${CMAKE_INSTALL_DATAROOTDIR}/doc/brownout")
install(FILES ../../README.md TYPE DOC OPTIONAL)
install(DIRECTORY ../../docs TYPE DOC OPTIONAL)

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(
    OUTPUT brownout.1
    COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/man.sh" "$<TARGET_FILE:brownout>" brownout.1
    DEPENDS brownout man.sh
    VERBATIM)
  add_custom_target(man ALL DEPENDS brownout.1)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/brownout.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME brownout)
set(CPACK_PACKAGE_CONTACT "Brownout maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Brownout cuts the power at every byte that a store programs or erases on a
simulated NOR chip, checks what survives, and projects how long the flash will
last. It tests any store through a small adapter, and comes with six of its own.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ
                                                GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libsqlite3-0 (>= ${BROWNOUT_SQLITE_MINIMUM})")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gcc | c-compiler, libc6-dev, gdb, sqlite3, parallel, rsync")
include(CPack)
