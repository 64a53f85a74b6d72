#include "platform/attributes.h"

#include <array>
#include <utility>

#include "platform/windows/calls.h"

// After windows.h, which it needs.
#include <aclapi.h>
#include <winioctl.h>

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

  /// A draft must still be renamed or removed, which a list that forbids deletion would prevent. So
  /// this gives a list that lets this user delete.
  bool give_list_with_deletion_to(const File& other) {
    if (list_ == nullptr) return false;
    for (DWORD index = 0; index < list_->AceCount; ++index) {
      void* entry = nullptr;
      if (!GetAce(list_, index, &entry)) return false;
      auto* const denial = static_cast<ACCESS_DENIED_ACE*>(entry);
      if (denial->Header.AceType == ACCESS_DENIED_ACE_TYPE) denial->Mask &= ~DELETE;
    }
    std::wstring user = L"CURRENT_USER";
    EXPLICIT_ACCESS_W grant = {DELETE, GRANT_ACCESS, NO_INHERITANCE, {}};
    BuildTrusteeWithNameW(&grant.Trustee, user.data());
    PACL wider = nullptr;
    if (SetEntriesInAclW(1, &grant, list_, &wider) != ERROR_SUCCESS) return false;
    const PACL own = std::exchange(list_, wider);
    const bool is_given = give_list_to(other);
    LocalFree(std::exchange(list_, own));
    return is_given;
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

/// NTFS's own compression. Other file systems do not answer, and have none to lose.
bool copy_compression(const File& from, File& to) {
  const auto compression_of = [](const File& file) {
    USHORT format = COMPRESSION_FORMAT_NONE;
    DWORD size = 0;
    DeviceIoControl(handle_of(file), FSCTL_GET_COMPRESSION, nullptr, 0, &format, sizeof format,
                    &size, nullptr);
    return format;
  };
  USHORT wanted = compression_of(from);
  DWORD size = 0;
  return wanted == compression_of(to) ||
         DeviceIoControl(handle_of(to), FSCTL_SET_COMPRESSION, &wanted, sizeof wanted, nullptr, 0,
                         &size, nullptr);
}

bool is_deletion_denied(const File& file) {
  return !open_handle(file.alias(), DELETE) && GetLastError() == ERROR_ACCESS_DENIED;
}

/// Returns whether the list was given as it is.
bool copy_access_list(const File& from, File& to) {
  Security security(from);
  const bool is_given = security.give_list_to(to);
  if (!is_deletion_denied(to)) return is_given;
  // A file's owner may change its list again, whatever that list says.
  security.give_list_with_deletion_to(to);
  return false;
}

LARGE_INTEGER ticks_from(FileTime time) {
  return {.QuadPart =
              (time.seconds + kSecondsBefore1970) * kTicksPerSecond + time.nanoseconds / 100};
}

}  // namespace

void copy_permissions(const File& from, File& to) { copy_access_list(from, to); }

std::vector<std::string> copy_all_attributes(const File& from, File& to) {
  std::vector<std::string> lost;
  for (const std::wstring& name : named_streams(from)) {
    if (!copy_stream(from, to, name)) lost.push_back("its stream " + utf8_from(name));
  }
  if (!copy_flags_and_creation_time(from, to)) lost.emplace_back("its attributes");
  if (!copy_compression(from, to)) lost.emplace_back("its compression by the disk");
  if (from.status().is_encrypted && !to.status().is_encrypted) lost.emplace_back("its encryption");
  if (!copy_access_list(from, to)) lost.emplace_back("its access list");
  if (!Security(from).give_owner_to(to)) lost.emplace_back("its owner");
  return lost;
}

void set_times(File& file, FileTime accessed, FileTime modified) {
  FILE_BASIC_INFO changes{};
  changes.LastAccessTime = ticks_from(accessed);
  changes.LastWriteTime = ticks_from(modified);
  SetFileInformationByHandle(handle_of(file), FileBasicInfo, &changes, sizeof changes);
}

}  // namespace mochi::platform
