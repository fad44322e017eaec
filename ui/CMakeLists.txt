find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
add_library(blockfit_ui ${BLOCKFIT_LIBRARY_TYPE} ${sources})
set_target_properties(blockfit_ui PROPERTIES AUTOMOC ON)
blockfit_compile_by_folder(blockfit_ui)
target_link_libraries(blockfit_ui PUBLIC blockfit_core Qt6::Widgets PRIVATE Qt6::Svg)
target_precompile_headers(blockfit_ui PRIVATE
    <QAction> <QApplication> <QComboBox> <QDialog> <QDialogButtonBox> <QFileInfo> <QFormLayout> <QHeaderView> <QKeyEvent>
    <QLabel> <QLineEdit> <QPainter> <QPainterPath> <QPushButton> <QStyledItemDelegate> <QTableView> <QTimer> <QUndoStack>
    <cmath> <filesystem> <functional> <map> <span> <stop_token> <thread>)
if(NOT MSVC)
    target_compile_options(blockfit_ui PRIVATE $<$<CONFIG:Release>:-O1>)  # the time is spent in the core and in Qt
endif()

set(resource_folder ${PROJECT_SOURCE_DIR}/resources)
file(GLOB resources CONFIGURE_DEPENDS ${resource_folder}/icons/*.svg ${resource_folder}/*.qss)
qt_add_resources(blockfit_ui window PREFIX / BASE ${resource_folder} FILES ${resources})

# Help shows the manual of the very source that was built.
set(top ${PROJECT_SOURCE_DIR})
file(GLOB manual CONFIGURE_DEPENDS ${top}/docs/*.md ${top}/docs/images/*)
qt_add_resources(blockfit_ui manual PREFIX /manual BASE ${top}
    FILES ${top}/README.md ${top}/CHANGELOG.md ${top}/CONTRIBUTING.md ${manual})
