#pragma once

namespace blockfit {

/// What holds for every widget of the application, however it was made: an item view copies as a table, the keyboard's
/// focus shows, Tab gets out of a table, and Enter presses the button that has it. Calling this again changes nothing.
void applyConventions();

}  // namespace blockfit
