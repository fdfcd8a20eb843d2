// An eighth of a round bar of 10 mm with a cross hole of 3 mm.
// gmsh -3 -format msh22 -setnumber size 1.2 cross_holed_bar.geo
DefineConstant[size = 1.2];
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 15, 0, 5};
Cylinder(2) = {0, 0, -6, 0, 0, 12, 1.5};
Box(3) = {0, 0, 0, 6, 15, 6};
BooleanDifference(4) = {Volume{1}; Delete;}{Volume{2}; Delete;};
BooleanIntersection(5) = {Volume{4}; Delete;}{Volume{3}; Delete;};
Physical Volume("bar") = {5};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
