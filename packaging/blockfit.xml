<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-blockfit-project">
    <comment>BlockFit project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="blockfit"/>
    <glob pattern="*.blockfit"/>
  </mime-type>
</mime-info>
