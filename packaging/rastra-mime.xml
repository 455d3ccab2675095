<?xml version="1.0" encoding="UTF-8"?>
<!-- Formats that shared-mime-info 2.2 has no type for, so that they get thumbnails and open in the viewer. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-ply">
    <comment>PLY model</comment>
    <glob pattern="*.ply"/>
    <magic><match type="string" offset="0" value="ply\nformat "/></magic>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>COLLADA model</comment>
    <glob pattern="*.dae"/>
    <sub-class-of type="application/xml"/>
  </mime-type>
  <mime-type type="application/vnd.autodesk.fbx">
    <comment>FBX model</comment>
    <glob pattern="*.fbx"/>
  </mime-type>
  <mime-type type="application/vnd.off">
    <comment>OFF model</comment>
    <glob pattern="*.off"/>
  </mime-type>
  <mime-type type="application/x-amf-model">
    <comment>AMF model</comment>
    <glob pattern="*.amf"/>
  </mime-type>
  <mime-type type="application/vnd.pcd">
    <comment>PCD point cloud</comment>
    <glob pattern="*.pcd"/>
    <magic priority="80"><match type="string" offset="0" value="# .PCD"/></magic>
  </mime-type>
</mime-info>
