<!-- The least that the embedded eXist-db needs: no packages, no scheduler, and a full-text index. -->
<exist>
  <db-connection database="native" files="data" cacheSize="64M" collectionCache="16M" pageSize="4096">
    <pool min="1" max="4" sync-period="3600000" wait-before-shutdown="1000"/>
    <recovery enabled="no" journal-dir="data"/>
    <watchdog query-timeout="20000" output-size-limit="1000000"/>
  </db-connection>
  <indexer caseSensitive="yes" suppress-whitespace="none">
    <modules>
      <module id="lucene-index" buffer="8" class="org.exist.indexing.lucene.LuceneIndex"/>
    </modules>
  </indexer>
  <serializer indent="no" enable-xinclude="no" match-tagging-elements="no" match-tagging-attributes="no"/>
  <xquery enable-java-binding="no" enable-query-rewriting="yes">
    <builtin-modules>
      <module uri="http://exist-db.org/xquery/lucene" class="org.exist.xquery.modules.lucene.LuceneModule"/>
      <module uri="http://exist-db.org/xquery/securitymanager" class="org.exist.xquery.functions.securitymanager.SecurityManagerModule"/>
      <module uri="http://exist-db.org/xquery/system" class="org.exist.xquery.functions.system.SystemModule"/>
      <module uri="http://exist-db.org/xquery/util" class="org.exist.xquery.functions.util.UtilModule"/>
      <module uri="http://exist-db.org/xquery/xmldb" class="org.exist.xquery.functions.xmldb.XMLDBModule"/>
      <module uri="http://www.w3.org/2005/xpath-functions/array" class="org.exist.xquery.functions.array.ArrayModule"/>
      <module uri="http://www.w3.org/2005/xpath-functions/map" class="org.exist.xquery.functions.map.MapModule"/>
    </builtin-modules>
  </xquery>
  <xupdate allowed-fragmentation="50000" enable-consistency-checks="no"/>
</exist>
