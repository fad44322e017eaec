// Every strategy for formulas, in the order in which those of one round hand over. Each name is a function in this
// folder: see strategies.h. The columns are those of Allotment, after the searches that the strategy takes part in.
// tests/bench/recovery/shares.py rewrites the last three. Round 0 is the first of block building on the rows.
//
//       name             searches              round  effort  computed  measured  noise
STRATEGY(linearFits,      Automatic | OneEngine,   -7,      0,        1,        1,     1)
STRATEGY(exactBlocks,     Automatic | OneEngine,   -6,      0,     6300,     4200,  4200)
STRATEGY(factorTemplates, OfFactor,                -1,      0,        1,        1,     1)
STRATEGY(screening,       Automatic,               -1,   6000,     4200,     4200,  4200)
STRATEGY(peeling,         Automatic | OfFactor,     2,      0,     2500,      340,     0)
STRATEGY(relations,       Automatic | OfFactor,     4,      0,      780,      150,     0)
STRATEGY(fastSinusoids,   Automatic | OfFactor,     6,      0,      460,      250,   130)
STRATEGY(annealing,       Automatic | OfFactor,     3,      0,      320,      130,     0)
STRATEGY(flatIsland,      Automatic | OfFactor,     1,      0,     1200,     1200,  1200)
STRATEGY(outerIsland,     Automatic | OfFactor,     3,      0,      800,      800,   800)
STRATEGY(peeledIsland,    Automatic | OfFactor,     8,      0,      800,      800,     0)
STRATEGY(mainIsland,      Automatic | OfFactor,     0,      0,     2000,     2000,  2000)
STRATEGY(polishing,       Automatic | OfFactor,     0,      0,      740,      570,   420)
STRATEGY(thresholds,      Automatic,                7,      0,        1,        1,     1)
STRATEGY(namedLaws,       Automatic,                7,      0,        1,        1,     1)
STRATEGY(responseSurface, Automatic,                8,      0,      150,     1000,   740)
STRATEGY(dimensionless,   Automatic,                7,  24000,     6300,     5200,  3800)
STRATEGY(symmetries,      Automatic,                7,  24000,     6300,     5200,     0)
STRATEGY(linkFunction,    Automatic,                7,  24000,     6300,     5200,  3800)
STRATEGY(surrogateBlocks, Automatic | OneEngine,   40,      0,     6300,     4200,  2700)
STRATEGY(treeEngines,     Automatic | OfFactor,   150,   2500,       17,       17,    17)
STRATEGY(chosenEngine,    OneEngine,               41,   4000,     1000,     1000,  1000)
STRATEGY(groups,          GivenShape,               0,   6000,     1000,     1000,  1000)
STRATEGY(partialFormula,  GivenShape,               0,   6000,     1000,     1000,  1000)
