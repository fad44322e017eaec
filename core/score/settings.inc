// The free settings of the posterior, in nats. tests/bench/posterior/fit.py rewrites the values.
SETTING(againstNamedLaw, -0.07)       // log odds that a curve of one input is none of the catalogue
SETTING(againstNoRelation, -1.48)     // log odds of a relation, beside what misfit lends to any
SETTING(againstSurface, -1.20)        // log odds that a function of several inputs is a law
SETTING(forAConstant, 0.72)           // the scale of its prior is not known either
SETTING(againstCoherentUnits, 3.96)   // that is, units in which coefficients are round
SETTING(againstMisfit, -2.20)         // beside the Occam factor of its share
SETTING(againstStrongMisfit, 1.26)    // b - 1, in the Beta(1, b) prior on the share of misfit
SETTING(forSlightness, 3.06)
SETTING(forALateTurn, 1.25)
SETTING(forExcursion, 0.67)
SETTING(forACliff, 2.55)
SETTING(forALoneCycle, 2.50)
SETTING(forAPoleInCorners, 6.00)
SETTING(forAPoleAmongRows, 12.00)
SETTING(unseenOdds, -4.38)            // log odds of the shapes that the search did not meet
SETTING(unseenOddsPerNat, 0.12)       // and their rise with each nat of the likeliest shape's prior
