# A seeded few of each kind of fit, against the references. Coverage needs the hundreds of the full run.
add_test(NAME fits/accuracy
    COMMAND ${BLOCKFIT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/accuracy.py --cli $<TARGET_FILE:blockfit-cli> --tables 6
            --need 1)
