"""Open3D's global registration and ICP, as its tutorial lays them out. Prints the matrix by columns.

Usage: open3d-align.py MOVING FIXED VOXEL
"""
import json
import sys

import open3d as o3d

registration = o3d.pipelines.registration
voxel = float(sys.argv[3])
o3d.utility.random.seed(1)


def levels(path):
    """A fine and a coarse copy with normals. Only one pass goes over all the points."""
    fine = o3d.io.read_point_cloud(path).voxel_down_sample(voxel / 5)
    coarse = fine.voxel_down_sample(voxel)
    return fine, with_normals(coarse, 2 * voxel)


def with_normals(cloud, radius):
    cloud.estimate_normals(o3d.geometry.KDTreeSearchParamHybrid(radius, 30))
    return cloud


def features(cloud):
    return registration.compute_fpfh_feature(cloud, o3d.geometry.KDTreeSearchParamHybrid(5 * voxel, 100))


(moving, coarse_moving), (fixed, coarse_fixed) = levels(sys.argv[1]), levels(sys.argv[2])
matrix = registration.registration_ransac_based_on_feature_matching(
    coarse_moving, coarse_fixed, features(coarse_moving), features(coarse_fixed), True, 1.5 * voxel,
    registration.TransformationEstimationPointToPoint(False), 3,
    [registration.CorrespondenceCheckerBasedOnEdgeLength(0.9),
     registration.CorrespondenceCheckerBasedOnDistance(1.5 * voxel)],
    registration.RANSACConvergenceCriteria(100000, 0.999),
).transformation
to_plane = registration.TransformationEstimationPointToPlane()
matrix = registration.registration_icp(coarse_moving, coarse_fixed, 1.5 * voxel, matrix, to_plane).transformation
matrix = registration.registration_icp(moving, with_normals(fixed, voxel / 2), voxel / 5, matrix, to_plane).transformation
print(json.dumps(matrix.T.flatten().tolist()))
