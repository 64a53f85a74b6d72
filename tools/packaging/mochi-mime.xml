<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="audio/x-mochi">
    <comment>mochi lossless audio</comment>
    <magic priority="50">
      <match type="string" offset="0" value="moCh"/>
    </magic>
    <glob pattern="*.mochi"/>
  </mime-type>
</mime-info>
