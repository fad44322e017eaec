// The free settings of the posterior, in nats. tests/bench/posterior/fit.py rewrites the values.
SETTING(againstNamedLaw, -0.50)       // log odds that a curve of one input is none of the catalogue
SETTING(againstNoRelation, -0.50)     // log odds that the target depends on some input
SETTING(againstSurface, -1.30)        // log odds that a function of several inputs is a law
SETTING(forAConstant, 0.95)           // the scale of its prior is not known either
SETTING(againstCoherentUnits, 4.30)   // that is, units in which coefficients are round
SETTING(againstMisfit, -1.20)         // log odds that the residuals are independent
SETTING(againstStrongMisfit, 1.60)    // b - 1, in the Beta(1, b) prior on the share of misfit
SETTING(forSlightness, 2.40)
SETTING(forALateTurn, 1.65)
SETTING(forExcursion, 0.45)
SETTING(forACliff, 3.00)
SETTING(forALoneCycle, 2.00)
SETTING(forAPoleInCorners, 6.00)
SETTING(forAPoleAmongRows, 12.00)
SETTING(unseenOdds, -4.40)            // log odds of the shapes that the search did not meet
SETTING(unseenOddsPerNat, 0.16)       // and their rise with each nat of the likeliest shape's prior
