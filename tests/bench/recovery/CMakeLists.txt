# The recovery floor. A limit on evaluations and one thread make it the same in every run. With any of seeds 1 to 3,
# 35 or 36 of the 36 formulas are recovered; one is spared, since any change to the search shifts its luck.
function(blockfit_add_floor name noise)
    add_test(NAME recovery/${name}
        COMMAND ${BLOCKFIT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/judge ${CMAKE_CURRENT_SOURCE_DIR}/floor.json
                --cli "'$<TARGET_FILE:blockfit-cli>'" --threads 1 --time 600 "--extra=--max-evaluations 100000"
                --rows 300 --noise ${noise} --need 34)
endfunction()

blockfit_add_floor(clean 0)
blockfit_add_floor(noisy 0.01)
