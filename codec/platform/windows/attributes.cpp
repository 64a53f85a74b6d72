#include "platform/attributes.h"

#include <array>

#include "platform/windows/calls.h"

// After windows.h, which it needs.
#include <aclapi.h>

namespace mochi::platform {
namespace {

/// A file's owner and access list.
class Security {
 public:
  explicit Security(const File& file) {
    is_known_ = GetSecurityInfo(handle_of(file), SE_FILE_OBJECT,
                                OWNER_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION, &owner_,
                                nullptr, &list_, nullptr, &descriptor_) == ERROR_SUCCESS;
  }
  Security(const Security&) = delete;
  ~Security() { LocalFree(descriptor_); }

  /// Entries that the file has from its folder stay behind: the other has its own folder's.
  bool give_list_to(const File& other) const {
    // A list has the file's own entries first, and then any that it inherits.
    if (!is_known_ || list_ == nullptr || is_inherited(0)) return true;
    const SECURITY_INFORMATION inheritance = is_inherited(list_->AceCount - 1)
                                                 ? UNPROTECTED_DACL_SECURITY_INFORMATION
                                                 : PROTECTED_DACL_SECURITY_INFORMATION;
    return give(other, WRITE_DAC, DACL_SECURITY_INFORMATION | inheritance);
  }

  bool give_owner_to(const File& other) const {
    const Security theirs(other);
    return owner_ == nullptr || theirs.owner_ == nullptr || EqualSid(owner_, theirs.owner_) ||
           give(other, WRITE_OWNER, OWNER_SECURITY_INFORMATION);
  }

 private:
  bool is_inherited(DWORD index) const {
    void* entry = nullptr;
    return GetAce(list_, index, &entry) &&
           (static_cast<const ACE_HEADER*>(entry)->AceFlags & INHERITED_ACE) != 0;
  }

  bool give(const File& other, DWORD right, SECURITY_INFORMATION parts) const {
    const OwnedHandle handle = open_handle(other.alias(), READ_CONTROL | right);
    return handle && SetSecurityInfo(handle.get(), SE_FILE_OBJECT, parts, owner_, nullptr, list_,
                                     nullptr) == ERROR_SUCCESS;
  }

  bool is_known_ = false;
  PSECURITY_DESCRIPTOR descriptor_ = nullptr;
  PSID owner_ = nullptr;  // These two point into the descriptor.
  PACL list_ = nullptr;
};

/// NTFS's counterparts of extended attributes, as in ":Zone.Identifier:$DATA".
std::vector<std::wstring> named_streams(const File& file) {
  std::vector<uint8_t> listing(size_t{64} << 10);
  std::vector<std::wstring> names;
  if (!GetFileInformationByHandleEx(handle_of(file), FileStreamInfo, listing.data(),
                                    static_cast<DWORD>(listing.size()))) {
    return names;
  }
  for (const uint8_t* at = listing.data();;) {
    const auto* stream = reinterpret_cast<const FILE_STREAM_INFO*>(at);
    const std::wstring_view name(stream->StreamName, stream->StreamNameLength / sizeof(wchar_t));
    if (!name.empty() && !name.starts_with(L"::")) names.emplace_back(name);
    if (stream->NextEntryOffset == 0) return names;
    at += stream->NextEntryOffset;
  }
}

bool copy_stream(const File& from, const File& to, const std::wstring& name) {
  try {
    File source = File::open_to_read(from.alias() += name, "it");
    std::optional<File> copy = File::create(to.alias() += name, Audience::kUsual, "it");
    if (!copy) return false;
    std::array<uint8_t, 4096> piece;
    while (const size_t count = source.read(piece)) copy->write(std::span(piece).first(count));
    return true;
  } catch (const SystemError&) {
    return false;
  }
}

bool copy_flags_and_creation_time(const File& from, File& to) {
  constexpr DWORD kKeptFlags =
      FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;
  FILE_BASIC_INFO old;
  if (!GetFileInformationByHandleEx(handle_of(from), FileBasicInfo, &old, sizeof old)) return false;
  FILE_BASIC_INFO changes{};  // A zero changes nothing.
  changes.CreationTime = old.CreationTime;
  changes.FileAttributes = (old.FileAttributes & kKeptFlags) | FILE_ATTRIBUTE_ARCHIVE;
  return SetFileInformationByHandle(handle_of(to), FileBasicInfo, &changes, sizeof changes);
}

LARGE_INTEGER ticks_from(FileTime time) {
  return {.QuadPart =
              (time.seconds + kSecondsBefore1970) * kTicksPerSecond + time.nanoseconds / 100};
}

}  // namespace

void copy_permissions(const File& from, File& to) { Security(from).give_list_to(to); }

std::vector<std::string> copy_all_attributes(const File& from, File& to) {
  std::vector<std::string> lost;
  for (const std::wstring& name : named_streams(from)) {
    if (!copy_stream(from, to, name)) lost.push_back("its stream " + utf8_from(name));
  }
  if (!copy_flags_and_creation_time(from, to)) lost.emplace_back("its attributes");
  const Security security(from);
  if (!security.give_list_to(to)) lost.emplace_back("its access list");
  if (!security.give_owner_to(to)) lost.emplace_back("its owner");
  return lost;
}

void set_times(File& file, FileTime accessed, FileTime modified) {
  FILE_BASIC_INFO changes{};
  changes.LastAccessTime = ticks_from(accessed);
  changes.LastWriteTime = ticks_from(modified);
  SetFileInformationByHandle(handle_of(file), FileBasicInfo, &changes, sizeof changes);
}

}  // namespace mochi::platform
