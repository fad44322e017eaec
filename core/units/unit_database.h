#pragma once

#include <string>

namespace blockfit {

/// Names the udunits2.xml to read in place of the system's, for a package that carries its own. It has no effect once
/// a unit has been read.
void useUnitDatabase(std::string path);

}  // namespace blockfit
