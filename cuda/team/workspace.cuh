// A team's working memory, which holds nothing from one launch to the next.
#pragma once

#include <lanes.cuh>

#include "coevo/engine/team.hpp"
#include "team/records.hpp"

namespace coevo::gpu {

class Workspace {
 public:
  __device__ Workspace(const TeamShape& shape, std::byte* global) : shape_(&shape), global_(global) {}

  __device__ const TeamShape& shape() const { return *shape_; }

  __device__ std::byte* globalMemory() const { return global_; }

  /// The same, but the addresses within it are worked out from here on. See afresh().
  __device__ Workspace anew() const { return {*shape_, afresh(global_)}; }

  template <class T>
  __device__ T* at(Place place) const {
    return reinterpret_cast<T*>((place.isShared ? sharedMemory() : global_) + place.offset);
  }

  static __device__ BlockScratch& ofBlock() { return *reinterpret_cast<BlockScratch*>(sharedMemory()); }
  __device__ TeamControl& control() const { return *at<TeamControl>(shape_->control); }

 private:
  const TeamShape* shape_;
  std::byte* global_;
};

/// The heads of a hash table's chains. Whoever uses it keeps the chains' links.
class Buckets {
 public:
  /// There are 2^bits of them.
  __device__ Buckets(const Workspace& space, u32 bits) : space_(space), bits_(bits) {}

  static __device__ u32 mixed(u32 key) { return key * 0x9E3779B1U; }

  template <class Team>
  __device__ void clear(const Team& team) const {
    forEach(team, 1U << (bits_ - 2), [&](u32 i) {
      space_.at<FourWords>(space_.shape().buckets)[i] = {{none, none, none, none}};
    });
  }

  __device__ u32* heads() const { return space_.at<u32>(space_.shape().buckets); }

  /// The first item of the chain in which a key belongs, or `none`.
  __device__ u32& headFor(u32 key) const { return heads()[mixed(key) >> (32 - bits_)]; }

  /// Gives the item that now follows this one.
  __device__ u32 push(u32 key, u32 item) const { return atomicExch(&headFor(key), item); }

 private:
  Workspace space_;
  u32 bits_;
};

}  // namespace coevo::gpu
