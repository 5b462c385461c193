#include "engine/store/hdf5.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <exception>
#include <functional>
#include <numeric>

namespace episweep::h5 {
namespace {

using Sizes = std::vector<hsize_t>;

Sizes sizes(const Shape& shape) {
  return {shape.begin(), shape.end()};
}

std::string last_reason() {
  std::string reason;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(kept) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &reason);

  // The system's own words, such as "No space left on device", are buried in a dump of arguments.
  const std::string_view lead = "error message = '";
  if (const std::size_t found = reason.find(lead); found != std::string::npos) {
    const std::size_t first = found + lead.size();
    return reason.substr(first, reason.find('\'', first) - first);
  }
  return reason.empty() ? "HDF5 gave no reason" : reason;
}

template <class Status>
Status check(Status status) {
  if (status < 0) throw Error(last_reason());
  return status;
}

Handle file_access() {
  H5dont_atexit();  // its clean-up crashes on a file that could not be closed
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  // A file never changes once it has its name, so there is nothing to lock against.
  check(H5Pset_file_locking(access.id(), false, true));
#endif
  return access;
}

bool in_shared_file(hid_t object) {
  const H5I_type_t type = H5Iget_type(object);
  if (type != H5I_FILE && type != H5I_GROUP && type != H5I_DATASET) return false;
  const hid_t file = H5Iget_file_id(object);
  const hid_t access = H5Fget_access_plist(file);
  const bool shared = H5Pget_driver(access) == H5FD_MPIO;
  H5Pclose(access);
  H5Idec_ref(file);
  return shared;
}

Handle space_of(const Shape& shape) {
  return Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                              : H5Screate_simple(static_cast<int>(shape.size()),
                                                 sizes(shape).data(), nullptr));
}

/// With no clock times in it, a file depends on its contents alone.
Handle creation_list(hid_t kind) {
  Handle list(H5Pcreate(kind));
  check(H5Pset_obj_track_times(list.id(), false));
  return list;
}

Handle dataset_layout(const Shape& chunk) {
  Handle list = creation_list(H5P_DATASET_CREATE);
  if (chunk.empty()) {
    // A scalar cannot have a filter, but the header that holds it has a checksum.
    check(H5Pset_layout(list.id(), H5D_COMPACT));
  } else {
    check(H5Pset_chunk(list.id(), static_cast<int>(chunk.size()), sizes(chunk).data()));
    check(H5Pset_fletcher32(list.id()));
  }
  return list;
}

void set_attribute(const Handle& object, const std::string& name, hid_t type, const void* value) {
  const Handle attribute(
      H5Acreate2(object.id(), name.c_str(), type, space_of({}).id(), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute.id(), type, value));
}

hssize_t values_in(const Handle& attribute) {
  return H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute.id())).id());
}

Handle open_attribute(const Handle& object, const std::string& name, hssize_t least = 1) {
  Handle attribute(H5Aopen(object.id(), name.c_str(), H5P_DEFAULT));
  if (const hssize_t values = values_in(attribute); values < least || values > 1) {
    throw Error("the attribute " + name + " is not a single value");
  }
  return attribute;
}

template <class T>
T number(const Handle& object, const std::string& name) {
  T value{};
  check(H5Aread(open_attribute(object, name).id(), type_of<T>(), &value));
  return value;
}

}  // namespace

Handle::Handle(hid_t id) : id_(check(id)) {}

Handle::~Handle() {
  // Closing part of a shared file is collective, and an exception may have struck this rank alone.
  if (id_ < 0 || (std::uncaught_exceptions() > 0 && in_shared_file(id_))) return;
  H5Idec_ref(id_);
}

void Handle::close() {
  check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID)));
}

std::size_t volume(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies<>());
}

Box Box::times(const Shape& more) const {
  Box box = *this;
  box.extent.insert(box.extent.end(), more.begin(), more.end());
  box.start.resize(box.extent.size());
  return box;
}

Handle text_type(std::size_t bytes) {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type.id(), bytes));
  check(H5Tset_cset(type.id(), H5T_CSET_UTF8));
  return type;
}

Handle open_file(const std::filesystem::path& path) {
  const Handle access = file_access();
  return Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id()));
}

Handle create_file(const std::filesystem::path& path, std::optional<MPI_Comm> ranks) {
  const Handle access = file_access();
  // This is the first layout in which the index of a dataset's chunks has checksums too.
  check(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V110, H5F_LIBVER_V110));
  if (ranks) check(H5Pset_fapl_mpio(access.id(), *ranks, MPI_INFO_NULL));

  const Handle creation = creation_list(H5P_FILE_CREATE);
  check(H5Pset_link_creation_order(creation.id(), H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  return Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation.id(), access.id()));
}

Handle open_group(const Handle& parent, const std::string& name) {
  return Handle(H5Gopen2(parent.id(), name.c_str(), H5P_DEFAULT));
}

Handle create_group(const Handle& parent, const std::string& name) {
  return Handle(H5Gcreate2(parent.id(), name.c_str(), H5P_DEFAULT,
                           creation_list(H5P_GROUP_CREATE).id(), H5P_DEFAULT));
}

bool has_member(const Handle& group, const std::string& name) {
  return check(H5Lexists(group.id(), name.c_str(), H5P_DEFAULT)) > 0;
}

std::vector<std::string> members(const Handle& group) {
  std::vector<std::string> names;
  const auto keep = [](hid_t, const char* name, const H5L_info_t*, void* kept) -> herr_t {
    static_cast<std::vector<std::string>*>(kept)->emplace_back(name);
    return 0;
  };
  check(H5Literate(group.id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, keep, &names));
  return names;
}

bool has_attribute(const Handle& object, const std::string& name) {
  return check(H5Aexists(object.id(), name.c_str())) > 0;
}

void set_text(const Handle& object, const std::string& name, std::string_view text) {
  set_attribute(object, name, text_type(text.size() + 1).id(), std::string(text).c_str());
}

void set_integer(const Handle& object, const std::string& name, std::int64_t value) {
  set_attribute(object, name, type_of<std::int64_t>(), &value);
}

void set_real(const Handle& object, const std::string& name, double value) {
  set_attribute(object, name, type_of<double>(), &value);
}

std::string text(const Handle& object, const std::string& name) {
  const Handle attribute = open_attribute(object, name, 0);
  if (values_in(attribute) == 0) return "";  // as netCDF writes it
  const Handle type(H5Aget_type(attribute.id()));
  if (H5Tget_class(type.id()) != H5T_STRING) throw Error("the attribute " + name + " is no text");
  if (check(H5Tis_variable_str(type.id())) > 0) {  // as h5py writes it
    char* letters = nullptr;
    check(H5Aread(attribute.id(), type.id(), static_cast<void*>(&letters)));
    std::string value = letters ? letters : "";
    H5free_memory(letters);
    return value;
  }
  std::string value(H5Tget_size(type.id()), '\0');
  check(H5Aread(attribute.id(), type.id(), value.data()));
  return value.substr(0, value.find('\0'));
}

std::int64_t integer(const Handle& object, const std::string& name) {
  return number<std::int64_t>(object, name);
}

double real(const Handle& object, const std::string& name) {
  return number<double>(object, name);
}

Dataset::Dataset(const Handle& group, const std::string& name)
    : handle_(H5Dopen2(group.id(), name.c_str(), H5P_DEFAULT)) {}

Dataset::Dataset(const Handle& group, const std::string& name, hid_t type, const Shape& shape,
                 const Shape& chunk)
    : handle_(H5Dcreate2(group.id(), name.c_str(), type, space_of(shape).id(), H5P_DEFAULT,
                         dataset_layout(chunk).id(), H5P_DEFAULT)) {}

Shape Dataset::shape() const {
  const Handle space(H5Dget_space(handle_.id()));
  Sizes lengths(check(H5Sget_simple_extent_ndims(space.id())));
  check(H5Sget_simple_extent_dims(space.id(), lengths.data(), nullptr));
  return {lengths.begin(), lengths.end()};
}

bool Dataset::holds_integers() const {
  return H5Tget_class(Handle(H5Dget_type(handle_.id())).id()) == H5T_INTEGER;
}

bool Dataset::holds_texts() const {
  return H5Tget_class(Handle(H5Dget_type(handle_.id())).id()) == H5T_STRING;
}

void Dataset::make_scale(const std::string& name) {  // NOLINT(*-function-const): changes the file
  check(H5DSset_scale(handle_.id(), name.c_str()));
}

void Dataset::attach(const Dataset& scale, std::size_t dimension) {  // NOLINT(*-function-const)
  check(H5DSattach_scale(handle_.id(), scale.handle_.id(), static_cast<unsigned>(dimension)));
}

std::vector<std::string> Dataset::scale_names() const {
  const auto keep = [](hid_t, unsigned, hid_t scale, void* kept) -> herr_t {
    *static_cast<hid_t*>(kept) = scale;
    return H5Iinc_ref(scale);  // positive, which ends the search: the first is enough
  };
  std::vector<std::string> names(shape().size());
  for (unsigned dimension = 0; dimension < names.size(); ++dimension) {
    hid_t first = H5I_INVALID_HID;
    if (check(H5DSiterate_scales(handle_.id(), dimension, nullptr, keep, &first)) == 0) continue;
    const Handle scale(first);
    std::string path(check(H5Iget_name(scale.id(), nullptr, 0)), '\0');
    check(H5Iget_name(scale.id(), path.data(), path.size() + 1));
    names[dimension] = path.substr(path.rfind('/') + 1);
  }
  return names;
}

void Dataset::read(const Box& box, hid_t type, void* values) const {
  check(H5Dread(handle_.id(), type, space_of(box.extent).id(), select(box).id(), H5P_DEFAULT,
                values));
}

std::vector<std::string> Dataset::read_texts() const {
  const Handle type(H5Dget_type(handle_.id()));
  const Box all = Box{}.times(shape());
  std::vector<std::string> texts;
  if (check(H5Tis_variable_str(type.id())) > 0) {
    std::vector<char*> pointers(volume(all.extent));
    read(all, type.id(), static_cast<void*>(pointers.data()));
    for (char* letters : pointers) {
      texts.emplace_back(letters ? letters : "");
      H5free_memory(letters);
    }
    return texts;
  }
  std::size_t width = H5Tget_size(type.id());
  std::string letters(volume(all.extent) * width, '\0');
  read(all, type.id(), letters.data());
  if (width == 1 && !all.extent.empty()) width = all.extent.back();
  for (std::size_t at = 0; at < letters.size(); at += width) {
    const std::string_view padded = std::string_view(letters).substr(at, width);
    texts.emplace_back(padded.substr(0, padded.find('\0')));
  }
  return texts;
}

void Dataset::write(const std::optional<Box>& box, hid_t type, const void* values,
                    bool collective) {
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
  if (collective) check(H5Pset_dxpl_mpio(transfer.id(), H5FD_MPIO_COLLECTIVE));
  if (box) {
    check(H5Dwrite(handle_.id(), type, space_of(box->extent).id(), select(*box).id(), transfer.id(),
                   values));
    return;
  }
  const Handle nothing(H5Dget_space(handle_.id()));
  check(H5Sselect_none(nothing.id()));
  const std::uint64_t unread = 0;
  check(H5Dwrite(handle_.id(), type, nothing.id(), nothing.id(), transfer.id(), &unread));
}

void Dataset::verify() const {
  const Handle layout(H5Dget_create_plist(handle_.id()));
  if (H5Pget_layout(layout.id()) != H5D_CHUNKED) return;
  if (holds_texts()) {
    read_texts();
    return;
  }
  const Shape whole = shape();
  Sizes chunk(whole.size());
  check(H5Pget_chunk(layout.id(), static_cast<int>(chunk.size()), chunk.data()));

  // To give one element, HDF5 must read its whole chunk.
  Box corner{Shape(whole.size(), 0), Shape(whole.size(), 1)};
  for (std::size_t axis = 0; axis < whole.size();) {
    read<double>(corner);
    for (axis = 0; axis < whole.size(); ++axis) {
      corner.start[axis] += chunk[axis];
      if (corner.start[axis] < whole[axis]) break;
      corner.start[axis] = 0;
    }
  }
}

Handle Dataset::select(const Box& box) const {
  Handle space(H5Dget_space(handle_.id()));
  if (static_cast<std::size_t>(H5Sget_simple_extent_ndims(space.id())) != box.extent.size()) {
    throw Error("a dataset has the wrong number of dimensions");
  }
  if (!box.extent.empty()) {
    check(H5Sselect_hyperslab(space.id(), H5S_SELECT_SET, sizes(box.start).data(), nullptr,
                              sizes(box.extent).data(), nullptr));
  }
  return space;
}

}  // namespace episweep::h5
