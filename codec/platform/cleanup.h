// What the handlers of interrupts and the list of temporary names need from each other.
#pragma once

namespace mochi::platform {

/// Each system has its own. Returns whether an interrupt is to remove temporary names: never in a
/// library, which takes no lock that a fork could leave held.
bool prepare_cleanup();

/// For a process that is about to end. From now on, whoever makes or drops such a name waits.
void remove_temporary_names();

}  // namespace mochi::platform
