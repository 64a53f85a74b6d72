// What the handlers of interrupts and the list of temporary names need from each other.
#pragma once

namespace mochi::platform {

/// Implemented for each system. Returns whether an interrupt should remove temporary names. In a
/// library it is false, which avoids a lock that fork() could leave held.
bool prepare_cleanup();

/// For a process that is about to end. From now on, whoever makes or drops such a name waits.
void remove_temporary_names();

}  // namespace mochi::platform
