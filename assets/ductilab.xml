<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-ductilab-run">
    <comment>Ductilab run</comment>
    <icon name="ductilab"/>
    <glob pattern="*.ductilab"/>
    <magic><match type="string" offset="0" value="DUCTILAB"/></magic>
  </mime-type>
  <!-- Other programs write RON too, so a scene is known by its first word. -->
  <mime-type type="text/x-ductilab-scene">
    <comment>Ductilab scene</comment>
    <sub-class-of type="text/plain"/>
    <icon name="ductilab"/>
    <magic><match type="string" offset="0:1024" value="Scene(\n    version"/></magic>
  </mime-type>
  <mime-type type="text/x-ductilab-lesson">
    <comment>Ductilab lesson</comment>
    <sub-class-of type="text/plain"/>
    <icon name="ductilab"/>
    <glob pattern="*.lesson"/>
  </mime-type>
  <mime-type type="text/x-ductilab-study">
    <comment>Ductilab calibration study</comment>
    <sub-class-of type="text/plain"/>
    <icon name="ductilab"/>
    <glob pattern="*.study"/>
  </mime-type>
</mime-info>
