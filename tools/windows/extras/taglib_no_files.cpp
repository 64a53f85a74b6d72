// TagLib's ID3v2 tag can read itself from a File, whose real code brings in every format that
// TagLib knows. mochi hands it bytes and never makes a File, so these only have to link.
#include <tfile.h>

#include <cstdlib>

bool TagLib::File::isOpen() const { std::abort(); }
long TagLib::File::length() { std::abort(); }
void TagLib::File::seek(long /*offset*/, Position /*from*/) { std::abort(); }
TagLib::ByteVector TagLib::File::readBlock(unsigned long /*length*/) { std::abort(); }
