#include "platform/output_file.h"

#include <utility>

#include "platform/attributes.h"
#include "platform/edit_lock.h"

namespace mochi::platform {
namespace {

SystemError exists_error(const std::string& name) {
  return {ErrorKind::kUsage, name + " exists", std::make_error_code(std::errc::file_exists)};
}

}  // namespace

OutputFile::~OutputFile() {
  if (!is_partial() || leaves_partial()) return;
  std::error_code ignored;
  remove_name(draft_, ignored);
}

void OutputFile::open(const Path& path, const OutputOptions& options) {
  path_ = path;
  options_ = options;
  const std::string name = path.string();
  std::error_code failure;
  if (const std::optional<FileStatus> old = status_of(path, failure)) {
    if (old->kind == FileKind::kDisk) {
      throw Error(ErrorKind::kUsage, name + " is a disk, not a file");
    }
    if (old->kind != FileKind::kRegular) return open_directly(File::open_to_write(path, name));
    if (!options.may_replace) throw exists_error(name);
    replaced_ = old;
    if (old->is_encrypted) options_.audience = Audience::kKeyHolder;
    if (is_link(path)) path_ = real_path(path, failure);
    if (failure) throw SystemError("create " + name, failure);
  } else if (failure != std::errc::no_such_file_or_directory) {
    throw SystemError("create " + name, failure);
  }
  origin_ = 0;
  if (options.keeps_partial) return open_partial(name);
  const bool inherits = options.keeps_attributes && replaced_;
  if (inherits) options_.audience = Audience::kOwner;
  open_draft(name);
  if (inherits) keep_attributes();
}

void OutputFile::keep_attributes() {
  try {
    copy_all_attributes(File::open_to_read(path_, path_.string()), file());
  } catch (const SystemError&) {
    return;  // We may not read the old file, so the new one stays readable by its owner alone.
  }
}

void OutputFile::open_directly(File stream) {
  file_.emplace(std::move(stream));
  if (file().status().kind == FileKind::kRegular) origin_ = file().position();
}

void OutputFile::open_draft(const std::string& name) {
  if (auto nameless = File::create_nameless(folder_of(path_), options_.audience, name)) {
    draft_ = file_.emplace(std::move(*nameless)).alias();
    is_nameless_ = true;
    return;
  }
  draft_ = temporary_name();
  std::optional<File> named = File::create(draft_, options_.audience, name);
  if (!named) throw SystemError("create " + name, std::make_error_code(std::errc::file_exists));
  file_.emplace(std::move(*named));
}

void OutputFile::open_partial(const std::string& name) {
  for (uint32_t attempt = 1; !file_; ++attempt) {
    Path partial = path_;
    partial.replace_extension();
    partial += attempt == 1 ? ".partial" : "." + std::to_string(attempt) + ".partial";
    partial += path_.extension();
    if (std::optional<File> created = File::create(partial, options_.audience, name)) {
      file_.emplace(std::move(*created));
      draft_ = std::move(partial);
    }
  }
}

const Path& OutputFile::temporary_name() {
  return temporary_.emplace(unique_name(folder_of(path_) / ".mochi-")).path();
}

void OutputFile::write(std::span<const uint8_t> bytes) {
  size_ += bytes.size();  // First, as a write that fails may still leave something worth keeping.
  file().write(bytes);
}

void OutputFile::rewrite(uint64_t offset, std::span<const uint8_t> bytes) {
  if (!origin_) return Sink::rewrite(offset, bytes);
  file().write_at(*origin_ + offset, bytes);
}

void OutputFile::copy_permissions(const InputFile& from) {
  if (is_file()) platform::copy_permissions(from.file(), file());
}

std::vector<std::string> OutputFile::succeed(const InputFile& old) {
  if (!is_file()) return {};
  replaced_ = old.status();
  std::vector<std::string> losses = copy_all_attributes(old.file(), file());
  for (std::string& loss : losses) loss += " could not be carried over";
  if (old.status().names > 1) {
    losses.emplace_back("it has other names, as hard links, which keep the old contents");
  }
  return losses;
}

void OutputFile::copy_times(const FileStatus& from) {
  if (is_file()) set_times(file(), from.accessed, from.modified);
}

void OutputFile::commit(Durability durability) {
  seal(durability);
  publish();
  sync_name(durability);
}

void OutputFile::seal(Durability durability) {
  if (is_file() && durability == Durability::kOnDisk) file().sync();
  if (is_nameless_) return file().check_writes();  // It would vanish on closing.
  file().close();
}

void OutputFile::publish() {
  if (!is_file()) return;
  std::error_code failure;
  // Adding a name never replaces anything, not even a file that appeared in the meantime.
  if (add_name(draft_, path_, failure)) {
    is_published_ = true;
    if (!is_nameless_) remove_name(draft_, failure);
    return;
  }
  if (!options_.may_replace && (id_of(path_) || is_link(path_))) {
    throw exists_error(file().name());
  }
  Path named = draft_;
  if (is_nameless_) {
    named = temporary_name();
    if (!add_name(draft_, named, failure)) throw SystemError("create " + file().name(), failure);
  }
  const EditLock lock(path_, replaced_, "replaced");
  take_name(named, path_, failure);
  if (failure) throw SystemError("create " + file().name(), failure);
  is_published_ = true;
}

void OutputFile::sync_name(Durability durability) const {
  if (is_file() && durability == Durability::kOnDisk) sync_folder(folder_of(path_));
}

}  // namespace mochi::platform
